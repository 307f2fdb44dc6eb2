package io.streamsbeam.bundle.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The options of Beam's connectors that hold secrets. Beam does not mark them. */
final class ConnectorSecrets {
  /** Its other settings say where data lies, so they stay in the bundle. */
  static final String HADOOP = "hdfsConfiguration";

  /** Azure's and Snowflake's. */
  private static final Set<String> TEXTS =
      Set.of(
          "azureConnectionString",
          "sasToken",
          "accessKey",
          "password",
          "oauthToken",
          "rawPrivateKey",
          "privateKeyPassphrase");

  /** These are JSON, and hold a secret only in some forms. All but two are those of AWS. */
  private static final Set<String> STRUCTURES =
      Set.of(
          HADOOP,
          "azureCredentialsProvider",
          "awsCredentialsProvider",
          "proxyConfiguration",
          "clientConfiguration",
          "SSECustomerKey");

  private ConnectorSecrets() {}

  /** An application's own option of the same name is its own affair. */
  static boolean include(String name, Method getter) {
    return isConnectors(getter.getDeclaringClass())
        && (TEXTS.contains(name) || STRUCTURES.contains(name));
  }

  static boolean isConnectors(Class<?> options) {
    return options.getName().startsWith("org.apache.beam.sdk.io.");
  }

  static boolean isStructure(String name) {
    return STRUCTURES.contains(name);
  }

  /** The secret texts within an option's JSON. */
  static List<String> within(String option, JsonNode value) {
    List<String> found = new ArrayList<>();
    strip(option, value.deepCopy(), found);
    return found;
  }

  /** Removes the secret members, and adds their texts to the list. */
  static void strip(String option, JsonNode value, List<String> found) {
    if (value instanceof ObjectNode object) {
      for (Map.Entry<String, JsonNode> member : List.copyOf(object.properties())) {
        String name = member.getKey();
        String text = member.getValue().isTextual() ? member.getValue().textValue() : "";
        if (!text.isBlank()
            && (SecretWords.inMemberName(name)
                || SecretWords.inText(text)
                || (name.equals("key") && option.equals("SSECustomerKey")))) {
          found.add(text);
          object.remove(name);
        }
      }
    }
    value.forEach(child -> strip(option, child, found));
  }
}
