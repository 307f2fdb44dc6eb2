package io.streamsbeam.portable.internal.jobs;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import java.util.ServiceLoader;
import org.apache.beam.model.pipeline.v1.SchemaApi;
import org.apache.beam.sdk.coders.RowCoder;
import org.apache.beam.sdk.expansion.ExternalTransformRegistrar;
import org.apache.beam.sdk.schemas.SchemaTranslation;
import org.apache.beam.sdk.schemas.io.SchemaIO;
import org.apache.beam.sdk.schemas.io.SchemaIOProvider;
import org.apache.beam.sdk.transforms.ExternalTransformBuilder;
import org.apache.beam.sdk.transforms.PTransform;
import org.apache.beam.sdk.util.CoderUtils;
import org.apache.beam.sdk.values.PInput;
import org.apache.beam.sdk.values.POutput;
import org.jspecify.annotations.Nullable;

/**
 * Offers the connectors that are a {@link SchemaIO}, such as JDBC, to other languages. Beam does so
 * only from its whole expansion service for them.
 */
public final class SchemaIoExpansion implements ExternalTransformRegistrar {
  private static final String URN = "beam:transform:org.apache.beam:schemaio_%s_%s:v1";

  @Override
  public Map<String, ExternalTransformBuilder<?, ?, ?>> knownBuilderInstances() {
    Map<String, ExternalTransformBuilder<?, ?, ?>> builders = new HashMap<>();
    for (SchemaIOProvider provider : ServiceLoader.load(SchemaIOProvider.class)) {
      builders.put(URN.formatted(provider.identifier(), "read"), new Builder(provider, true));
      builders.put(URN.formatted(provider.identifier(), "write"), new Builder(provider, false));
    }
    return builders;
  }

  /** Filled by Beam, through its setters. */
  public static final class Table {
    private String location = "";
    private byte[] config = {};
    private byte @Nullable [] dataSchema;

    public void setLocation(String location) {
      this.location = location;
    }

    public void setConfig(byte[] config) {
      this.config = config;
    }

    public void setDataSchema(byte @Nullable [] dataSchema) {
      this.dataSchema = dataSchema;
    }

    private SchemaIO open(SchemaIOProvider provider) {
      try {
        return provider.from(
            location,
            CoderUtils.decodeFromByteArray(RowCoder.of(provider.configurationSchema()), config),
            dataSchema == null
                ? null
                : SchemaTranslation.schemaFromProto(SchemaApi.Schema.parseFrom(dataSchema)));
      } catch (IOException e) {
        throw new UncheckedIOException("Cannot read the settings of " + provider.identifier(), e);
      }
    }
  }

  /** Public, since Beam looks for {@link Table} among its methods. */
  public record Builder(SchemaIOProvider provider, boolean reads)
      implements ExternalTransformBuilder<Table, PInput, POutput> {
    @Override
    @SuppressWarnings("unchecked")
    public PTransform<PInput, POutput> buildExternal(Table table) {
      SchemaIO io = table.open(provider);
      PTransform<?, ?> transform = reads ? io.buildReader() : io.buildWriter();
      return (PTransform<PInput, POutput>) transform;
    }
  }
}
