package io.streamsbeam.sdk.internal.swift;

import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.sdk.io.SwiftFileSystemOptions;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.beam.sdk.options.PipelineOptions;
import org.jspecify.annotations.Nullable;

/**
 * The {@link SwiftFileSystemOptions}, with the {@code OS_*} variables for those that are not given.
 *
 * @param tokensUrl where Keystone issues tokens
 */
public record SwiftSettings(
    URI tokensUrl,
    String userId,
    String password,
    String projectId,
    @Nullable String region,
    @Nullable URI objectStoreUrl,
    @Nullable String trustStore) {

  public static SwiftSettings of(PipelineOptions pipeline, Map<String, String> environment) {
    SwiftFileSystemOptions options = pipeline.as(SwiftFileSystemOptions.class);
    Source source = new Source(environment, new ArrayList<>());
    String authUrl = source.required(options.getSwiftAuthUrl(), "swiftAuthUrl", "OS_AUTH_URL");
    String userId = source.required(options.getSwiftUserId(), "swiftUserId", "OS_USER_ID");
    String password = source.required(options.getSwiftPassword(), "swiftPassword", "OS_PASSWORD");
    String project =
        source.required(options.getSwiftProjectId(), "swiftProjectId", "OS_PROJECT_ID");
    if (!source.missing().isEmpty()) {
      throw StreamsException.input(
          "swift:// needs a Keystone login. Give " + String.join(", ", source.missing()) + ".");
    }
    // IBM's form of the URL ends in /v3/auth/tokens, OpenStack's in /v3 or before it.
    String keystone =
        url(authUrl, "--swiftAuthUrl").toString().replaceFirst("(/v3(/auth/tokens)?)?$", "");
    String store = UserText.given(options.getSwiftObjectStoreUrl());
    return new SwiftSettings(
        URI.create(keystone + "/v3/auth/tokens"),
        userId,
        password,
        project,
        source.optional(options.getSwiftRegion(), "OS_REGION_NAME", "OS_REGION"),
        store == null ? null : url(store, "--swiftObjectStoreUrl"),
        source.optional(options.getSwiftTrustStore(), "OS_CACERT"));
  }

  /** Copies the variables that are not secret into the options, for a job that runs elsewhere. */
  public static void adoptEnvironment(PipelineOptions pipeline, Map<String, String> environment) {
    SwiftFileSystemOptions options = pipeline.as(SwiftFileSystemOptions.class);
    Source source = new Source(environment, List.of());
    options.setSwiftAuthUrl(source.optional(options.getSwiftAuthUrl(), "OS_AUTH_URL"));
    options.setSwiftUserId(source.optional(options.getSwiftUserId(), "OS_USER_ID"));
    options.setSwiftProjectId(source.optional(options.getSwiftProjectId(), "OS_PROJECT_ID"));
    options.setSwiftRegion(
        source.optional(options.getSwiftRegion(), "OS_REGION_NAME", "OS_REGION"));
  }

  private record Source(Map<String, String> environment, List<String> missing) {
    @Nullable String optional(@Nullable String option, String... variables) {
      String value = UserText.given(option);
      for (int i = 0; value == null && i < variables.length; i++) {
        value = UserText.given(environment.get(variables[i]));
      }
      return value;
    }

    String required(@Nullable String option, String name, String variable) {
      String value = optional(option, variable);
      if (value == null) {
        missing.add("--" + name + " (or " + variable + ")");
      }
      return value == null ? "" : value;
    }
  }

  /** An HTTP URL without a slash at its end. */
  static URI url(String text, String what) {
    try {
      URI url = new URI(text.replaceFirst("(?<!/)/++$", ""));
      if (url.getRawUserInfo() != null) {
        throw StreamsException.input(what + " must not hold credentials. Use --swiftPassword.");
      }
      if (String.valueOf(url.getScheme()).matches("(?i)https?")
          && url.getRawAuthority() != null
          && url.getPort() <= 65535
          && url.getRawQuery() == null
          && url.getRawFragment() == null) {
        return url;
      }
    } catch (URISyntaxException e) {
      // Reported below.
    }
    throw StreamsException.input(
        "%s is %s, which is not a URL such as https://cloud.example.com:5000/v3."
            .formatted(what, UserText.quote(text.replaceFirst("[^/]*@", ""))));
  }

  /** Never the password. */
  @Override
  public String toString() {
    return "user " + UserText.quote(userId) + " of project " + UserText.quote(projectId);
  }
}
