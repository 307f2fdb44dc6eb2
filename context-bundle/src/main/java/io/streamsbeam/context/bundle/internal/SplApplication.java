package io.streamsbeam.context.bundle.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.streamsbeam.bundle.internal.BundleFile;
import io.streamsbeam.bundle.internal.Parameter;
import io.streamsbeam.context.bundle.operator.HostNames;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** The SPL toolkit that holds a bundle, the operator that runs it, and a main composite. */
public final class SplApplication {
  public static final String TOOLKIT = "StreamsBeamJob";
  public static final String MAIN_COMPOSITE = "streamsbeam::Main";

  /** The operator's name in the running job. */
  public static final String OPERATOR = "StreamsBeamHost";

  /** Streams puts a toolkit's etc and impl/lib folders into the bundle that it builds. */
  static final String BUNDLE_PATH = BundleFile.IN_BUILD_ARCHIVE.substring(TOOLKIT.length() + 1);

  private static final String OPERATOR_JAR = "impl/lib/operator.jar";

  // By name, since the class cannot be loaded outside Streams.
  private static final String OPERATOR_PACKAGE = "io.streamsbeam.context.bundle.operator";
  private static final List<String> OPERATOR_CLASSES = List.of("BundleOperator", "BundleProcess");

  private final Path bundle;
  private final List<String> parameters;

  SplApplication(Path bundle, List<String> parameters) {
    this.bundle = bundle;
    this.parameters = parameters;
  }

  /** The application whose submission-time parameters are those of the bundle. */
  public static SplApplication hosting(Path bundle) {
    return new SplApplication(
        bundle,
        BundleFile.open(bundle).manifest().parameters().stream().map(Parameter::name).toList());
  }

  /** Writes the toolkit's files into this folder. */
  public void writeTo(Path toolkit) throws IOException {
    for (Map.Entry<String, byte[]> file : smallFiles().entrySet()) {
      Files.write(place(toolkit, file.getKey()), file.getValue());
    }
    Files.copy(bundle, place(toolkit, BUNDLE_PATH));
  }

  private static Path place(Path toolkit, String name) throws IOException {
    Path file = toolkit.resolve(name);
    Files.createDirectories(file.getParent());
    return file;
  }

  Path bundle() {
    return bundle;
  }

  /** Every file but the bundle, by its path in the toolkit. */
  Map<String, byte[]> smallFiles() throws IOException {
    Map<String, byte[]> files = new LinkedHashMap<>();
    files.put("info.xml", resource("info.xml"));
    files.put(MAIN_COMPOSITE.replace("::", "/") + ".spl", source().getBytes(UTF_8));
    files.put(OPERATOR_JAR, operatorJar());
    return files;
  }

  private String source() {
    String values =
        parameters.stream()
            .map(
                name ->
                    "\n          %s + getSubmissionTimeValue(%s, %s)"
                        .formatted(literal(name + "="), literal(name), literal(HostNames.UNSET)))
            .collect(Collectors.joining(",", "\n        " + HostNames.PARAMETERS + ":", ";"));
    // A restart would run the job again from its beginning, and repeat its output.
    return """
        namespace streamsbeam;

        public composite Main {
          graph
            () as %s = JavaOp() {
              param
                className: "%s.BundleOperator";
                classLibrary: getThisToolkitDir() + "/%s";
                %s: getThisToolkitDir() + "/%s";
                %s: getSubmissionTimeValue("%<s", "java");
                %s: getSubmissionTimeValue("%<s", "");%s
              config
                restartable: false;
                relocatable: false;
            }
        }
        """
        .formatted(
            OPERATOR,
            OPERATOR_PACKAGE,
            OPERATOR_JAR,
            HostNames.BUNDLE,
            BUNDLE_PATH,
            HostNames.JAVA,
            HostNames.OPTIONS,
            parameters.isEmpty() ? "" : values);
  }

  private static String literal(String text) {
    return text.chars()
        .mapToObj(
            c ->
                c == '"' || c == '\\'
                    ? "\\" + (char) c
                    : c < ' ' ? "\\u%04x".formatted(c) : String.valueOf((char) c))
        .collect(Collectors.joining("", "\"", "\""));
  }

  private static byte[] operatorJar() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream jar = new ZipOutputStream(bytes)) {
      for (String name : OPERATOR_CLASSES) {
        String path = OPERATOR_PACKAGE.replace('.', '/') + "/" + name + ".class";
        jar.putNextEntry(new ZipEntry(path));
        jar.write(resource("/" + path));
      }
    }
    return bytes.toByteArray();
  }

  static byte[] resource(String name) throws IOException {
    try (InputStream in = SplApplication.class.getResourceAsStream(name)) {
      return Objects.requireNonNull(in, name).readAllBytes();
    }
  }
}
