package io.streamsbeam.store.internal;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.streamsbeam.base.internal.Members;
import java.util.List;

/**
 * All that a process needs to run a folder's bundle, except the values of secrets.
 *
 * @param overlay the job's name, tracing, parameters and the options that replace the bundle's
 * @param secrets the names of the options that must be given again
 */
public record JobSetup(
    String workingDirectory, List<String> jvmOptions, String overlay, List<String> secrets) {

  JsonObject toJson() {
    JsonObject json = new JsonObject();
    json.addProperty("workingDirectory", workingDirectory);
    json.add("jvmOptions", Members.array(jvmOptions));
    json.add("overlay", JsonParser.parseString(overlay));
    json.add("secrets", Members.array(secrets));
    return json;
  }

  static JobSetup of(JsonObject json) {
    return new JobSetup(
        Members.text(json, "workingDirectory"),
        Members.texts(Members.required(json, "jvmOptions")),
        Members.required(json, "overlay").toString(),
        Members.texts(Members.required(json, "secrets")));
  }
}
