package io.streamsbeam.tests.product.apps;

import java.util.ServiceLoader;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.TextIO;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.options.PipelineOptionsRegistrar;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.values.TypeDescriptor;
import org.apache.beam.sdk.values.TypeDescriptors;
import org.slf4j.LoggerFactory;

/** Works only if the {@link Plugin}'s services are found, by main and by the job's threads. */
public final class PluginUser {
  private PluginUser() {}

  public static void main(String[] args) {
    Pipeline pipeline = Pipeline.create(PipelineOptionsFactory.fromArgs(args).create());
    pipeline
        .apply(Create.of("token"))
        .apply(MapElements.into(TypeDescriptor.of(Plugin.Token.class)).via(Plugin.Token::new))
        .apply(MapElements.into(TypeDescriptors.strings()).via(PluginUser::describe))
        .apply(TextIO.write().to("out").withoutSharding());
    pipeline.run().waitUntilFinish();
  }

  private static String describe(Plugin.Token token) {
    LoggerFactory.getLogger(PluginUser.class).warn("saw a {}", token.text());
    long services =
        ServiceLoader.load(PipelineOptionsRegistrar.class).stream()
            .filter(provider -> provider.type() == Plugin.class)
            .count();
    return Plugin.initializedWith + " " + services;
  }
}
