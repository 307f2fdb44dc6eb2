package io.streamsbeam.cli.internal.instance;

import com.google.gson.JsonObject;
import io.streamsbeam.base.internal.UserPaths;
import io.streamsbeam.base.internal.UserText;
import io.streamsbeam.instance.internal.InstanceFolder;
import io.streamsbeam.instance.internal.InstanceRecord;

/** How to reach a running instance. The JSON fields are named as the options that take them. */
record InstanceReport(InstanceFolder folder, InstanceRecord record) {
  static JsonObject notRunning() {
    JsonObject json = new JsonObject();
    json.addProperty("running", false);
    return json;
  }

  JsonObject json() {
    JsonObject json = new JsonObject();
    json.addProperty("running", true);
    json.addProperty("pid", record.pid());
    json.addProperty("restUrl", record.restUrl());
    json.addProperty("userName", InstanceRecord.USER_NAME);
    json.addProperty("userPasswordFile", UserPaths.text(folder.password()));
    json.addProperty("vcapServices", UserPaths.text(folder.vcapServices()));
    json.addProperty("serviceName", InstanceRecord.SERVICE_NAME);
    json.addProperty("topicBroker", record.topicBroker());
    json.addProperty("consoleUrl", record.consoleUrl());
    json.addProperty("metricsUrl", record.metricsUrl());
    if (record.trustStore() != null) {
      json.addProperty("trustStore", record.trustStore());
    }
    return json;
  }

  JsonObject jsonWithPassword() {
    JsonObject json = json();
    json.addProperty("userPassword", UserText.firstLine(folder.password(), "the password file"));
    return json;
  }

  String text() {
    String password = shellWord(UserPaths.text(folder.password()));
    String certificate = record.trustStore();
    String trust = certificate == null ? "" : " \\\n    --trustStore=" + shellWord(certificate);
    return """
        The instance is running as process %1$s.

          Console     %2$s
          Prometheus  %3$s
          Topics      %4$s
          User        %5$s
          Password    cat %6$s

        Submit through the Streams REST API:

          streams-beam submit --jar app.jar --contextType=DISTRIBUTED \\
            --restUrl=%7$s --userName=%5$s \\
            --userPassword=%6$s%10$s

        Or through the service API:

          streams-beam submit --jar app.jar --contextType=STREAMING_ANALYTICS_SERVICE \\
            --vcapServices=%8$s --serviceName=%9$s%10$s\
        """
        .formatted(
            record.pid(),
            record.consoleUrl(),
            record.metricsUrl(),
            record.topicBroker(),
            InstanceRecord.USER_NAME,
            password,
            shellWord(record.restUrl()),
            shellWord(UserPaths.text(folder.vcapServices())),
            InstanceRecord.SERVICE_NAME,
            trust);
  }

  private static String shellWord(String text) {
    return text.matches("[\\w./:+-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
  }
}
