package io.streamsbeam.context.distributed.internal;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.http.internal.Body;
import io.streamsbeam.http.internal.Call;
import io.streamsbeam.http.internal.ServerText;
import io.streamsbeam.sdk.StreamsException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** The root of the API, from which every other URL is a link. */
public final class RestRoot {
  private final RestClient client;
  private final List<Reply> resources;

  private RestRoot(RestClient client, List<Reply> resources) {
    this.client = client;
    this.resources = resources;
  }

  /** Takes the URL in each form in which tools print it: the server, the root, or an instance. */
  public static RestRoot open(RestClient client, String url) {
    String root = url.replaceFirst("/resources/?$|/instances(/[^/]*)?/?$|/$", "");
    if (root.matches("[^/]*//[^/]*")) {
      root += "/streams/rest";
    }
    return new RestRoot(
        client, client.json(Call.get(root + "/resources")).requireList("resources"));
  }

  /** Trades the password for tokens if the server offers that, so that it is sent only rarely. */
  public RestRoot usingTokens() {
    return link("accessTokens")
        .filter(client::trusts)
        .map(url -> Call.post(url, Body.json("{\"audience\":[\"streams\"]}")))
        .map(login -> new TokenLogin(client, login, "accessToken", "expireTime"))
        .map(tokens -> new RestRoot(client.with(tokens), resources))
        .orElse(this);
  }

  public RestClient client() {
    return client;
  }

  public Optional<String> link(String name) {
    return resources.stream()
        .filter(resource -> resource.text("name").equals(Optional.of(name)))
        .map(resource -> resource.require("resource"))
        .findFirst();
  }

  /** The one instance that fits. A server without domains fits any domain. */
  public StreamsInstance instance(Optional<String> id, Optional<String> domain) {
    String url =
        link("instances")
            .orElseThrow(
                () ->
                    StreamsException.service(
                        "The server lists no instances. Check that the URL is that of the Streams"
                            + " REST API."));
    List<Reply> all = client.list(Call.get(url), "instances", "self");
    List<Reply> fitting =
        all.stream()
            .filter(instance -> id.isEmpty() || instance.text("id").equals(id))
            .filter(instance -> domain.isEmpty() || isIn(instance, domain))
            .toList();
    if (fitting.size() == 1) {
      return new StreamsInstance(client, fitting.get(0));
    }
    if (all.isEmpty()) {
      throw StreamsException.service("The server has no instance. Create or start one.");
    }
    String known = all.stream().map(i -> i.require("id")).collect(Collectors.joining(", "));
    throw StreamsException.input(
        "The server has %s%s%s. Set STREAMS_INSTANCE_ID%s to one of: %s."
            .formatted(
                fitting.isEmpty() ? "no instance" : "several instances",
                id.map(name -> " named " + UserText.quote(name)).orElse(""),
                domain.map(name -> " in the domain " + UserText.quote(name)).orElse(""),
                all.stream().anyMatch(i -> i.text("domain").isPresent())
                    ? " (with its STREAMS_DOMAIN_ID)"
                    : "",
                ServerText.excerpt(known)));
  }

  private boolean isIn(Reply instance, Optional<String> domain) {
    return instance
        .text("domain")
        .map(link -> client.json(Call.get(link)).text("id").equals(domain))
        .orElse(true);
  }
}
