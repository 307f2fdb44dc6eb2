package io.streamsbeam.translator.internal.boot;

import io.streamsbeam.base.internal.FileTrees;
import io.streamsbeam.base.internal.Scratch;
import io.streamsbeam.base.internal.Sha256;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** The main class of a bundle: puts the bundle's jars on the class path, and runs its job. */
public final class BundleBoot {
  /** The jar manifest's list of the jars, in order, each as {@code path:size:sha256}. */
  public static final String JARS_ATTRIBUTE = "Streams-Beam-Jars";

  /** The tool's first argument when it stands in for a bundle's runtime. The bundle follows. */
  public static final String ON_THIS_RUNTIME = "--on-this-runtime";

  private static final String RUNTIME = "runtime/";
  private static final String JOB_MAIN = "io.streamsbeam.context.local.internal.BundleMain";
  private static final String APPLICATION_JAR = "jars/1/";
  private static final int BAD_INPUT = 2;

  private static final Map<String, String> CHECKED = new ConcurrentHashMap<>();
  private static volatile @Nullable Path bundle;

  private BundleBoot() {}

  /** The classes that a bundle must hold outside its jars. */
  public static List<Class<?>> classes() {
    return List.of(
        BundleBoot.class,
        ClassPathAgent.class,
        JdkWarnings.class,
        ManifestRequests.class,
        Scratch.class,
        Sha256.class,
        FileTrees.class);
  }

  /** Whether this JVM was started from that bundle, and so has its jars on the class path. */
  public static boolean startedFrom(Path file) {
    Path own = bundle;
    try {
      return own != null && Files.isSameFile(own, file);
    } catch (IOException e) {
      return false;
    }
  }

  /** The sums of the entries that were checked at the start, by path. */
  public static Map<String, String> checkedEntries() {
    return Collections.unmodifiableMap(CHECKED);
  }

  public static void main(String[] arguments) throws Throwable {
    Path file =
        Path.of(BundleBoot.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    run(file, /* runtimeLoaded= */ false, arguments);
  }

  /** For a JVM whose class path has the very jars of the bundle's runtime. */
  public static void runOnThisRuntime(Path file, String[] arguments) throws Throwable {
    run(file, /* runtimeLoaded= */ true, arguments);
  }

  private static void run(Path file, boolean runtimeLoaded, String[] arguments) throws Throwable {
    if (!ClassPathAgent.isAvailable()) {
      refuse("Start the bundle with 'java -jar', on a Java that has the java.instrument module.");
    }
    JdkWarnings.silence();
    try (JarFile archive = new JarFile(file.toFile(), false)) {
      Map<String, Path> jars = unpackJars(archive, runtimeLoaded);
      ClassPathAgent.append(List.copyOf(jars.values()));
      for (Map.Entry<String, Path> jar : jars.entrySet()) {
        if (jar.getKey().startsWith(APPLICATION_JAR)) {
          ManifestRequests.honour(jar.getValue());
        }
      }
    } catch (ZipException | EOFException e) {
      refuse(
          "The bundle '" + file + "' is damaged: " + e.getMessage() + ". Build or copy it again.");
    } catch (IOException e) {
      refuse(
          "Cannot unpack the bundle into %s: %s. Choose another folder with -Djava.io.tmpdir."
              .formatted(System.getProperty("java.io.tmpdir"), e));
    }
    bundle = file;
    Method run = Class.forName(JOB_MAIN).getMethod("run", Path.class, String[].class);
    try {
      System.exit((Integer) run.invoke(null, file, arguments));
    } catch (InvocationTargetException e) {
      throw e.getTargetException();
    }
  }

  private static Map<String, Path> unpackJars(JarFile archive, boolean runtimeLoaded)
      throws IOException {
    Attributes attributes = archive.getManifest().getMainAttributes();
    Scratch scratch = Scratch.create();
    Map<String, Path> jars = new LinkedHashMap<>();
    for (String jar : String.valueOf(attributes.getValue(JARS_ATTRIBUTE)).split(" ", -1)) {
      String[] fields = jar.split(":", -1);
      ZipEntry entry = archive.getEntry(fields[0]);
      if (entry == null || fields.length != 3) {
        throw new ZipException(fields[0] + " is missing");
      }
      if (runtimeLoaded && fields[0].startsWith(RUNTIME)) {
        CHECKED.put(fields[0], fields[2]);
        continue;
      }
      Path copy = scratch.file(fields[0]);
      try (InputStream in = archive.getInputStream(entry);
          OutputStream out = Files.newOutputStream(copy)) {
        if (!fields[1].equals(Long.toString(entry.getSize()))
            || !Sha256.copy(in, out, entry.getSize()).equals(fields[2])) {
          throw new ZipException(fields[0] + " was altered");
        }
      }
      CHECKED.put(fields[0], fields[2]);
      jars.put(fields[0], copy);
    }
    return jars;
  }

  private static void refuse(String message) {
    System.err.println("error: " + message);
    System.exit(BAD_INPUT);
  }
}
