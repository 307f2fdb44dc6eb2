package io.streamsbeam.translator.internal;

import io.streamsbeam.bundle.internal.Overlay;
import io.streamsbeam.translator.context.StartingState;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the user gives on top of a bundle. Arguments and parameters win over the overlay.
 *
 * @param parameters the values of {@code -P}
 * @param arguments pipeline options, each as {@code --name=value}
 * @param secrets by option name, as {@link Secrets#values} gave them to the submitter
 */
public record BundleRequest(
    Map<String, String> parameters,
    @Nullable Overlay overlay,
    List<String> arguments,
    boolean detached,
    Map<String, String> environment,
    Map<String, String> secrets,
    @Nullable StartingState state) {

  public BundleRequest(
      Map<String, String> parameters,
      @Nullable Overlay overlay,
      List<String> arguments,
      boolean detached,
      Map<String, String> environment) {
    this(parameters, overlay, arguments, detached, environment, Map.of(), null);
  }

  public BundleRequest withSecrets(Map<String, String> values) {
    return new BundleRequest(parameters, overlay, arguments, detached, environment, values, state);
  }

  public BundleRequest startingWith(@Nullable StartingState given) {
    return new BundleRequest(parameters, overlay, arguments, detached, environment, secrets, given);
  }

  Overlay overlayOrDefault() {
    return overlay == null ? Overlay.DEFAULT : overlay;
  }

  /** Any of the values may be a secret. */
  @Override
  public String toString() {
    return "BundleRequest" + parameters.keySet();
  }
}
