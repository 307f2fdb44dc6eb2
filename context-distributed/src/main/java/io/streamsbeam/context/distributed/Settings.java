package io.streamsbeam.context.distributed;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.context.distributed.internal.GivenPassword;
import io.streamsbeam.context.distributed.internal.StreamsTransport;
import io.streamsbeam.context.distributed.internal.tools.StreamsInstall;
import io.streamsbeam.context.distributed.internal.tools.Streamtool;
import io.streamsbeam.http.internal.Login;
import io.streamsbeam.http.internal.Origin;
import io.streamsbeam.sdk.RemoteContextOptions;
import io.streamsbeam.sdk.StreamsException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The options of this context, each with the variable that stands in for it. */
final class Settings {
  private final Map<String, String> environment;
  private final StreamsTransport transport;
  private final Optional<String> restUrl;
  private final Optional<String> user;
  private final Optional<GivenPassword> password;
  private final Optional<String> instance;
  private final Optional<String> domain;

  Settings(
      RemoteContextOptions options, Map<String, String> environment, StreamsTransport transport) {
    this.environment = environment;
    this.transport = transport;
    this.restUrl =
        Optional.ofNullable(UserText.given(options.getRestUrl()))
            .map(url -> Origin.userUrl(url, "--restUrl"))
            .or(() -> url("STREAMS_REST_URL"));
    this.user = given(options.getUserName(), "STREAMS_USERNAME");
    this.password =
        given(options.getUserPassword(), "STREAMS_PASSWORD")
            .map(text -> new GivenPassword(text, "--userPassword"));
    this.instance = given(options.getStreamsInstanceId(), "STREAMS_INSTANCE_ID");
    this.domain = given(options.getStreamsDomainId(), "STREAMS_DOMAIN_ID");
  }

  private Optional<String> given(@Nullable String option, String variable) {
    return Optional.ofNullable(UserText.given(option)).or(() -> variable(variable));
  }

  private Optional<String> variable(String name) {
    return Optional.ofNullable(UserText.given(environment.get(name)));
  }

  private Optional<String> url(String variable) {
    return variable(variable).map(url -> Origin.userUrl(url, variable));
  }

  StreamsTransport transport() {
    return transport;
  }

  Optional<String> instance() {
    return instance;
  }

  Optional<String> domain() {
    return domain;
  }

  Optional<String> buildUrl() {
    return url("STREAMS_BUILD_URL");
  }

  Optional<Streamtool> streamtool() {
    return variable("STREAMS_INSTALL")
        .map(folder -> new StreamsInstall(folder, environment, transport))
        .map(install -> new Streamtool(install, domain, instance, user));
  }

  /** Streamtool, if the user gave nothing with which to reach the REST API. */
  Optional<Streamtool> streamtoolAlone() {
    return streamtool().filter(tool -> restUrl.isEmpty() && password.isEmpty());
  }

  String restUrl() {
    return restUrl.or(() -> streamtool().map(Streamtool::restUrl)).orElseThrow(this::noServer);
  }

  private StreamsException noServer() {
    return StreamsException.input(
        "The DISTRIBUTED context needs --restUrl, or STREAMS_INSTALL. "
            + (variable("CP4D_URL").isPresent()
                ? "The login of Cloud Pak for Data, which CP4D_URL names, is not supported."
                : "To get an instance on this machine, run 'streams-beam instance start'."));
  }

  boolean hasPassword() {
    return password.isPresent();
  }

  Login login() {
    if (password.isEmpty()) {
      return Login.none("Give --userPassword, and --userName.");
    }
    String name = user.orElseGet(() -> System.getProperty("user.name"));
    String advice =
        password.get().looksLikeMissingFile()
            ? "--userPassword names no file, so it was sent as the password. Check the path."
            : "Check --userName (now " + UserText.quote(name) + ") and --userPassword.";
    return Login.basic(name, password.get().value(), advice);
  }

  /** The options that lead to the same place from a later process. */
  Map<String, String> connection() {
    Map<String, String> options = new HashMap<>(transport.connection());
    user.ifPresent(name -> options.put("userName", name));
    password.flatMap(GivenPassword::path).ifPresent(file -> options.put("userPassword", file));
    instance.ifPresent(id -> options.put("streamsInstanceId", id));
    domain.ifPresent(id -> options.put("streamsDomainId", id));
    return Map.copyOf(options);
  }
}
