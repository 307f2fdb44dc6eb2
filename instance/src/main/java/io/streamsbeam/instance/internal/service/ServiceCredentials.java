package io.streamsbeam.instance.internal.service;

import com.google.gson.GsonBuilder;
import io.streamsbeam.instance.internal.auth.Account;
import io.streamsbeam.instance.internal.auth.ApiLogin;
import io.streamsbeam.instance.internal.http.Fields;
import java.util.List;
import java.util.Map;

/** The instance's credentials in the form of {@code VCAP_SERVICES}. */
public final class ServiceCredentials {
  public static final String SERVICE_NAME = "streams-beam";

  /** For IBM's own clients, which take a version 2 key to IBM's IAM whatever the file says. */
  public static final String V1_SERVICE_NAME = SERVICE_NAME + "-v1";

  private ServiceCredentials() {}

  public static String json(String url, Account account) {
    Fields v2 =
        Fields.of("apikey", account.apiKey())
            .and("v2_rest_url", url + ServiceApiV2.ROOT)
            .and("iam_token_url", url + ApiLogin.IAM_PATH);
    Fields v1 =
        Fields.of("userid", Account.USER_NAME)
            .and("password", account.password())
            .and("rest_url", url)
            .and("status_path", ServiceApiV1.STATUS)
            .and("start_path", ServiceApiV1.START)
            .and("stop_path", ServiceApiV1.STOP)
            .and("jobs_path", ServiceApiV1.JOBS)
            .and("resources_path", ServiceApiV1.RESOURCES);
    List<Object> services =
        List.of(
            Fields.of("name", SERVICE_NAME).and("credentials", v2.json()).json(),
            Fields.of("name", V1_SERVICE_NAME).and("credentials", v1.json()).json());
    return new GsonBuilder()
            .setPrettyPrinting()
            .disableHtmlEscaping()
            .create()
            .toJson(Map.of("streaming-analytics", services))
        + "\n";
  }
}
