package io.streamsbeam.context.sas;

import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.UserChoice;
import io.streamsbeam.base.internal.UserJson;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.http.internal.Origin;
import io.streamsbeam.sdk.RemoteContextOptions;
import io.streamsbeam.sdk.StreamsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One service's entry in the credentials file. */
final class Credentials {
  private static final String SERVICES = "streaming-analytics";
  private static final String SHAPE =
      "{\"" + SERVICES + "\":[{\"name\":\"NAME\",\"credentials\":{...}}]}";

  private final String name;
  private final JsonObject fields;
  private final Optional<Path> file;

  private Credentials(String name, JsonObject fields, Optional<Path> file) {
    this.name = name;
    this.fields = fields;
    this.file = file;
  }

  static Credentials read(RemoteContextOptions options, Map<String, String> environment) {
    Optional<String> option = given(options.getVcapServices());
    String source = option.isPresent() ? "--vcapServices" : "VCAP_SERVICES";
    String value =
        option
            .or(() -> given(environment.get("VCAP_SERVICES")))
            .orElseThrow(
                () ->
                    StreamsException.input(
                        "The STREAMING_ANALYTICS_SERVICE context needs credentials. Give their file"
                            + " as --vcapServices or VCAP_SERVICES, or run with --contextType=LOCAL."));
    List<JsonObject> services = UserJson.objects(UserJson.option(value, source), SERVICES, source);
    if (services.isEmpty()) {
      throw StreamsException.input(source + " lists no service. It must have the form " + SHAPE);
    }
    List<String> names =
        services.stream()
            .map(service -> given(UserJson.text(service, "name", source)).orElse(""))
            .map(Credentials::normal)
            .toList();
    String name =
        choose(
            given(options.getServiceName())
                .or(() -> given(environment.get("STREAMING_ANALYTICS_SERVICE_NAME"))),
            names,
            source);
    return new Credentials(
        name,
        UserJson.object(services.get(names.indexOf(name)), "credentials", source),
        UserPaths.ifFile(value.replaceFirst("^@", "")).filter(Files::isRegularFile));
  }

  /** The name may be left out where there is nothing to choose. */
  private static String choose(Optional<String> wanted, List<String> names, String source) {
    String known = names.stream().map(UserText::quote).collect(Collectors.joining(", "));
    if (wanted.isEmpty() && names.size() > 1) {
      throw StreamsException.input(
          "%s lists several services. Give --serviceName: one of %s.".formatted(source, known));
    }
    String name = wanted.map(Credentials::normal).orElse(names.get(0));
    if (!names.contains(name)) {
      throw StreamsException.input(
          "%s has no service named %s.%s It lists %s."
              .formatted(source, UserText.quote(name), UserChoice.suggestion(name, names), known));
    }
    if (names.indexOf(name) != names.lastIndexOf(name)) {
      throw StreamsException.input(
          "%s lists the service %s twice. Keep one.".formatted(source, UserText.quote(name)));
    }
    return name;
  }

  /** Editors differ in how they save an accent or a space. */
  private static String normal(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFC).replace('\u00A0', ' ');
  }

  private static Optional<String> given(@Nullable String value) {
    return Optional.ofNullable(UserText.given(value));
  }

  String name() {
    return name;
  }

  boolean has(String... all) {
    return Stream.of(all).allMatch(field -> find(field).isPresent());
  }

  String text(String field) {
    return find(field).orElseThrow(() -> lacks("'" + field + "'"));
  }

  String url(String field) {
    return Origin.userUrl(text(field), "'" + field + "' in " + this);
  }

  /** The URL that a V1 path field stands for. */
  String path(String field) {
    return Origin.userUrl(
        url("rest_url") + "/" + text(field).replaceFirst("^/", ""), "'" + field + "' in " + this);
  }

  StreamsException lacks(String what) {
    return StreamsException.input(
        "There is no " + what + " in " + this + ". Copy them from the service again.");
  }

  private Optional<String> find(String field) {
    return given(UserJson.text(fields, field, toString()));
  }

  /** The options that select these credentials again. Inline ones are secret, and left out. */
  Map<String, String> connection() {
    Map<String, String> options = new HashMap<>(Map.of("serviceName", name));
    file.ifPresent(path -> options.put("vcapServices", UserPaths.text(path)));
    return options;
  }

  @Override
  public String toString() {
    return "the credentials of service " + UserText.quote(name);
  }
}
