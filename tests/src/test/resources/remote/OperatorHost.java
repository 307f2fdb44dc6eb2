import com.ibm.streams.operator.AbstractOperator;
import com.ibm.streams.operator.OperatorContext;
import com.ibm.streams.operator.metrics.OperatorMetrics;
import java.io.Reader;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ThreadFactory;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Stands in for a Streams processing element: runs the JavaOp of a toolkit's Main.spl and prints
 * its metrics. Arguments: the toolkit, and a properties file of submission-time values. The test
 * compiles it, with the declarations of the operator API.
 */
public final class OperatorHost implements OperatorContext {
  private static final Pattern TERM =
      Pattern.compile(
          "getThisToolkitDir\\(\\)|getSubmissionTimeValue\\(\"(.*?)\", \"(.*?)\"\\)|\"(.*?)\"|,");

  private final Map<String, List<String>> parameters = new HashMap<>();
  private final Set<String> metrics = new HashSet<>();

  public static void main(String[] arguments) throws Exception {
    Properties given = new Properties();
    try (Reader in = Files.newBufferedReader(Path.of(arguments[1]))) {
      given.load(in);
    }
    OperatorHost host = new OperatorHost(Path.of(arguments[0]), given);
    URL library = Path.of(host.getParameterValues("classLibrary").get(0)).toUri().toURL();
    Class<?> type =
        new URLClassLoader(new URL[] {library})
            .loadClass(host.getParameterValues("className").get(0));
    AbstractOperator operator = (AbstractOperator) type.getConstructor().newInstance();
    Runtime.getRuntime().addShutdownHook(new Thread(() -> shutDown(operator)));
    operator.initialize(host);
    operator.allPortsReady();
  }

  private static void shutDown(AbstractOperator operator) {
    try {
      operator.shutdown();
      System.out.println("shut down");
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }

  private OperatorHost(Path toolkit, Properties given) throws Exception {
    String source = Files.readString(toolkit.resolve("streamsbeam/Main.spl"));
    Matcher parameter = Pattern.compile("(\\w+):([^;]*);").matcher(source);
    while (parameter.find()) {
      List<String> values = new ArrayList<>();
      String value = "";
      for (Matcher term = TERM.matcher(parameter.group(2) + ","); term.find(); ) {
        if (term.group().equals(",")) {
          values.add(value);
          value = "";
        } else if (term.group(1) != null) {
          value += given.getProperty(term.group(1), term.group(2));
        } else {
          value += term.group(3) != null ? term.group(3) : toolkit;
        }
      }
      parameters.put(parameter.group(1), values);
    }
  }

  @Override
  public List<String> getParameterValues(String name) {
    return parameters.getOrDefault(name, List.of());
  }

  @Override
  public OperatorMetrics getMetrics() {
    return (name, description, kind) -> {
      if (!metrics.add(name)) {
        throw new IllegalStateException("Created twice: " + name);
      }
      return value -> System.out.println(kind + " " + name + " = " + value + " " + description);
    };
  }

  @Override
  public ThreadFactory getThreadFactory() {
    return task -> {
      Thread thread = new Thread(task);
      thread.setDaemon(true);
      return thread;
    };
  }
}
