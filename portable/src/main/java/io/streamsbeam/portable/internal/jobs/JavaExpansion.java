package io.streamsbeam.portable.internal.jobs;

import io.streamsbeam.portable.internal.fn.LoopbackServers;
import io.streamsbeam.portable.internal.prepare.SdkEnvironments;
import io.streamsbeam.staging.internal.MissingParts;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.beam.model.expansion.v1.ExpansionApi;
import org.apache.beam.model.expansion.v1.ExpansionServiceGrpc;
import org.apache.beam.sdk.expansion.service.ExpansionService;
import org.apache.beam.sdk.expansion.service.ExpansionServiceOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.vendor.grpc.v1p69p0.io.grpc.stub.StreamObserver;
import org.jspecify.annotations.Nullable;

/**
 * Beam's expansion service over this JVM's class path, which has the jars of {@code --with-deps}.
 * Its steps run in the engine, so they need neither files nor a container.
 */
final class JavaExpansion extends ExpansionServiceGrpc.ExpansionServiceImplBase {
  private static final Pattern UNKNOWN =
      Pattern.compile(
          "(?:Unknown urn:|Did not find a SchemaTransformProvider with the identifier) (\\S+)");
  private static final List<String> SETS =
      List.of("kafka", "jdbc", "sql", "iceberg", "parquet", "avro", "csv", "json");

  /** Made when first needed, since few pipelines do and it is slow to load. */
  private @Nullable ExpansionService beam;

  private synchronized ExpansionService beam() {
    if (beam == null) {
      ExpansionServiceOptions options = PipelineOptionsFactory.as(ExpansionServiceOptions.class);
      // Whoever reaches this service can run any code anyway.
      options.setJavaClassLookupAllowlistFile("*");
      beam = new ExpansionService(options);
    }
    return beam;
  }

  @Override
  public synchronized void expand(
      ExpansionApi.ExpansionRequest request,
      StreamObserver<ExpansionApi.ExpansionResponse> caller) {
    beam()
        .expand(
            request,
            LoopbackServers.reading(
                response -> caller.onNext(inEngine(request, response)), caller::onCompleted));
  }

  @Override
  public synchronized void discoverSchemaTransform(
      ExpansionApi.DiscoverSchemaTransformRequest request,
      StreamObserver<ExpansionApi.DiscoverSchemaTransformResponse> caller) {
    beam().discoverSchemaTransform(request, caller);
  }

  private static ExpansionApi.ExpansionResponse inEngine(
      ExpansionApi.ExpansionRequest request, ExpansionApi.ExpansionResponse response) {
    ExpansionApi.ExpansionResponse.Builder changed = response.toBuilder();
    if (!response.getError().isEmpty()) {
      return changed.setError(explain(response.getError())).build();
    }
    response
        .getComponents()
        .getEnvironmentsMap()
        .forEach(
            (id, environment) -> {
              if (!request.getComponents().containsEnvironments(id)) {
                changed
                    .getComponentsBuilder()
                    .putEnvironments(
                        id,
                        environment.toBuilder()
                            .clearDependencies()
                            .addCapabilities(SdkEnvironments.IN_ENGINE)
                            .build());
              }
            });
    return changed.build();
  }

  /** The exceptions' messages without their frames, or else the set that is missing. */
  private static String explain(String error) {
    Matcher unknown = UNKNOWN.matcher(error);
    if (unknown.find()) {
      String urn = unknown.group(1);
      return "Java's transform %s is not at hand. Add %s."
          .formatted(
              urn,
              SETS.stream()
                  .filter(urn::contains)
                  .findFirst()
                  .map(set -> "--with-deps=" + set)
                  .orElse("its jar with --with-deps or --jarsToStage"));
    }
    String messages = error.replaceAll("(?m)^\\s+(at .*|\\.\\.\\. \\d+ more)\\R?", "").strip();
    return messages + MissingParts.remedy(messages).map(remedy -> "\n" + remedy).orElse("");
  }
}
