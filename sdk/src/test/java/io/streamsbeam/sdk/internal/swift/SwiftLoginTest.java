package io.streamsbeam.sdk.internal.swift;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.streamsbeam.sdk.io.SwiftFileSystemOptions;
import java.io.IOException;
import java.time.Clock;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SwiftLoginTest {
  private static final Map<String, String> VARIABLES =
      Map.of("OS_USER_ID", "u\r", "OS_PASSWORD", "s3cret", "OS_PROJECT_ID", "p", "OS_REGION", "r");

  private static SwiftSettings settings(String... arguments) {
    return SwiftSettings.of(PipelineOptionsFactory.fromArgs(arguments).create(), VARIABLES);
  }

  private static boolean logIn(Consumer<SwiftFileSystemOptions> change) throws IOException {
    SwiftFileSystemOptions options = TestSwift.options();
    change.accept(options);
    return TestSwift.storeWith(options, Clock.systemUTC())
        .account()
        .hasContainer(new SwiftResourceId("nowhere", ""));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "/", "/v3", "/v3/ ", "/v3/auth/tokens"})
  void optionsBeatVariablesAndTheUrlMayEndAnywhere(String end) {
    SwiftSettings settings =
        settings("--swiftAuthUrl=https://localhost/identity" + end, "--swiftProjectId=given");

    assertThat(settings.tokensUrl()).hasToString("https://localhost/identity/v3/auth/tokens");
    assertThat(settings.userId()).isEqualTo("u");
    assertThat(settings.projectId()).isEqualTo("given");
    assertThat(settings.region()).isEqualTo("r");
    assertThat(settings.toString()).doesNotContain("s3cret");
  }

  @Test
  void thereIsNoDefaultHost() {
    assertThatThrownBy(SwiftLoginTest::settings)
        .hasMessageEndingWith("Give --swiftAuthUrl (or OS_AUTH_URL).");
    assertThatThrownBy(() -> settings("--swiftAuthUrl=localhost:5000"))
        .hasMessageContaining("not a URL");
  }

  @Test
  void wrongCredentialsAreNamedButNotShown() throws IOException {
    var unused = TestSwift.options(); // Skips the test, which assertThatThrownBy would swallow.

    assertThatThrownBy(() -> logIn(options -> options.setSwiftPassword("s3cret")))
        .hasMessageContainingAll("refused the credentials", "--swiftPassword")
        .hasMessageNotContaining("s3cret");
    assertThatThrownBy(() -> logIn(options -> options.setSwiftUserId("nobody")))
        .hasMessageContaining("refused the credentials of user 'nobody'");
    assertThatThrownBy(() -> logIn(options -> options.setSwiftProjectId("nothing")))
        .hasMessageContaining("project 'nothing'");
  }

  @Test
  void theRegionMustBeInTheCatalogAndTheOnlyOneIsTheDefault() throws IOException {
    assertThat(logIn(options -> options.setSwiftRegion(null))).isFalse();
    assertThat(logIn(options -> options.setSwiftRegion("Dallas"))).isFalse();
    assertThatThrownBy(() -> logIn(options -> options.setSwiftRegion("london")))
        .hasMessageContainingAll("no region 'london'", "one of: dallas");
  }
}
