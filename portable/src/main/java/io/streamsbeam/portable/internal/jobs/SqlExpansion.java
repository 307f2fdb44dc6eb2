package io.streamsbeam.portable.internal.jobs;

import java.util.Map;
import org.apache.beam.sdk.expansion.ExternalTransformRegistrar;
import org.apache.beam.sdk.transforms.ExternalTransformBuilder;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.values.PInput;
import org.apache.beam.sdk.values.POutput;
import org.jspecify.annotations.Nullable;

/**
 * Offers {@code SqlTransform} to other languages. Beam does so only from its whole expansion
 * service for SQL. The class comes with {@code --with-deps=sql}, hence the reflection.
 */
public final class SqlExpansion implements ExternalTransformRegistrar {
  private static final String TRANSFORM = "org.apache.beam.sdk.extensions.sql.SqlTransform";

  @Override
  public Map<String, ExternalTransformBuilder<?, ?, ?>> knownBuilderInstances() {
    try {
      Class<?> type =
          Class.forName(TRANSFORM, false, Thread.currentThread().getContextClassLoader());
      return Map.of("beam:external:java:sql:v1", new Builder(type));
    } catch (ClassNotFoundException withoutSql) {
      return Map.of();
    }
  }

  /** Filled by Beam, through its setters. */
  public static final class Query {
    private String text = "";
    private @Nullable String ddl;

    public void setQuery(String text) {
      this.text = text;
    }

    public void setDdl(@Nullable String ddl) {
      this.ddl = ddl;
    }

    public void setDialect(@Nullable String dialect) {
      if (dialect != null && !dialect.equalsIgnoreCase("calcite")) {
        throw new IllegalArgumentException("Beam's only dialect of SQL is calcite.");
      }
    }
  }

  /** Public, since Beam looks for {@link Query} among its methods. */
  public record Builder(Class<?> type) implements ExternalTransformBuilder<Query, PInput, POutput> {
    @Override
    @SuppressWarnings("unchecked")
    public PTransform<PInput, POutput> buildExternal(Query query) {
      try {
        Object transform = type.getMethod("query", String.class).invoke(null, query.text);
        if (query.ddl != null) {
          transform = type.getMethod("withDdlString", String.class).invoke(transform, query.ddl);
        }
        return (PTransform<PInput, POutput>) transform;
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException("Cannot make a SqlTransform.", e);
      }
    }
  }
}
