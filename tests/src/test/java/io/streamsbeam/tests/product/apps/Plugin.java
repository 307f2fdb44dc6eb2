package io.streamsbeam.tests.product.apps;

import java.util.List;
import org.apache.beam.sdk.coders.CoderProvider;
import org.apache.beam.sdk.coders.CoderProviderRegistrar;
import org.apache.beam.sdk.coders.CoderProviders;
import org.apache.beam.sdk.coders.DelegateCoder;
import org.apache.beam.sdk.coders.StringUtf8Coder;
import org.apache.beam.sdk.harness.JvmInitializer;
import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsRegistrar;
import org.apache.beam.sdk.values.TypeDescriptor;

/** What a connector's jar registers through service files. */
public final class Plugin
    implements JvmInitializer, PipelineOptionsRegistrar, CoderProviderRegistrar {
  static volatile String initializedWith;

  public interface Options extends PipelineOptions {
    String getFlavour();

    void setFlavour(String flavour);
  }

  /** Not serializable, so only the registered coder can carry it. */
  public record Token(String text) {}

  @Override
  public void beforeProcessing(PipelineOptions options) {
    initializedWith = options.as(Options.class).getFlavour();
  }

  @Override
  public Iterable<Class<? extends PipelineOptions>> getPipelineOptions() {
    return List.of(Options.class);
  }

  @Override
  public List<CoderProvider> getCoderProviders() {
    return List.of(
        CoderProviders.forCoder(
            TypeDescriptor.of(Token.class),
            DelegateCoder.of(StringUtf8Coder.of(), Token::text, Token::new)));
  }
}
