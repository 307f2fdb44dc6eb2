package io.streamsbeam.tests.suite;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.apache.beam.sdk.testing.UsesExternalService;
import org.apache.beam.sdk.testing.UsesSdkHarnessEnvironment;
import org.apache.beam.sdk.testing.ValidatesRunner;
import org.apache.beam.sdk.transforms.ParDoTest;
import org.apache.beam.sdk.util.construction.ValidateRunnerXlangTest;
import org.junit.Ignore;
import org.junit.Test;
import org.junit.experimental.categories.Categories.CategoryFilter;
import org.junit.runner.Description;
import org.junit.runner.JUnitCore;
import org.junit.runner.Request;
import org.junit.runner.Result;
import org.junit.runners.model.TestClass;

/** One JUnit 4 method of Beam's tests jar. */
record BeamTestCase(Description description) {

  /**
   * The {@code ValidatesRunner} category, sorted by name, less the tests that Beam itself ignores
   * and those that need an expansion service or an SDK harness.
   */
  static List<BeamTestCase> validatesRunner() throws IOException, URISyntaxException {
    Path testsJar =
        Path.of(ParDoTest.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    CategoryFilter category =
        CategoryFilter.categoryFilter(
            /* matchAnyInclusions= */ true,
            Set.of(ValidatesRunner.class),
            /* matchAnyExclusions= */ true,
            Set.of(UsesExternalService.class, UsesSdkHarnessEnvironment.class));
    try (JarFile jar = new JarFile(testsJar.toFile())) {
      return jar.stream()
          .filter(entry -> entry.getName().endsWith(".class") && namesCategory(jar, entry))
          .map(BeamTestCase::load)
          .flatMap(BeamTestCase::methods)
          .filter(category::shouldRun)
          .filter(method -> method.getAnnotation(Ignore.class) == null)
          .map(BeamTestCase::new)
          .sorted(Comparator.comparing(BeamTestCase::name))
          .toList();
    }
  }

  /** Those with Python's transforms, but for the ones that need Google Cloud or a pip install. */
  static List<BeamTestCase> crossLanguage() {
    return Stream.of(ValidateRunnerXlangTest.class.getClasses())
        .filter(
            type -> !type.getSimpleName().matches("GroupByKeyWithGbekTest|PythonDependenciesTest"))
        .flatMap(BeamTestCase::methods)
        .map(BeamTestCase::new)
        .sorted(Comparator.comparing(BeamTestCase::name))
        .toList();
  }

  /** For example {@code transforms.ParDoTest$BasicTests#testParDo}. */
  String name() {
    return description.getClassName().replace("org.apache.beam.sdk.", "")
        + "#"
        + description.getMethodName();
  }

  Result run() {
    return new JUnitCore()
        .run(Request.method(description.getTestClass(), description.getMethodName()));
  }

  /** Looks at the bytes, since many other classes of the jar need libraries that are absent. */
  private static boolean namesCategory(JarFile jar, JarEntry entry) {
    try (var in = jar.getInputStream(entry)) {
      return new String(in.readAllBytes(), StandardCharsets.ISO_8859_1)
          .contains(ValidatesRunner.class.descriptorString());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Class<?> load(JarEntry entry) {
    String name = entry.getName().replaceFirst("\\.class$", "").replace('/', '.');
    try {
      return Class.forName(name, false, BeamTestCase.class.getClassLoader());
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException(e);
    }
  }

  private static Stream<Description> methods(Class<?> type) {
    return new TestClass(type)
        .getAnnotatedMethods(Test.class).stream()
            .map(
                method ->
                    Description.createTestDescription(
                        type, method.getName(), method.getAnnotations()));
  }
}
