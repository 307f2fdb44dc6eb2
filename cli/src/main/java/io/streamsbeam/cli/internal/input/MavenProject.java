package io.streamsbeam.cli.internal.input;

import static io.streamsbeam.base.internal.UserText.quote;

import io.streamsbeam.base.internal.Scratch;
import io.streamsbeam.cli.internal.shell.Shell;
import io.streamsbeam.sdk.StreamsException;
import io.streamsbeam.staging.internal.JarGlobs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.xpath.XPath;
import javax.xml.xpath.XPathConstants;
import javax.xml.xpath.XPathExpressionException;
import javax.xml.xpath.XPathFactory;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Node;
import org.w3c.dom.NodeList;
import org.xml.sax.SAXException;

/** Compiles a project with the user's own Maven, and asks that for the class path. */
final class MavenProject {
  private static final String CLASS_PATH_GOAL =
      "org.apache.maven.plugins:maven-dependency-plugin:3.11.0:build-classpath";
  private static final String MODEL_GOAL =
      "org.apache.maven.plugins:maven-help-plugin:3.5.1:effective-pom";

  /** Where the jar, shade, assembly, exec and Spring Boot plug-ins are told the main class. */
  private static final String MAIN_CLASS =
      "(build/plugins//mainClass | build/plugins//Main-Class | properties/exec.mainClass | properties/start-class)[1]";

  private final Path pom;
  private final Shell shell;

  /** A module that has classes. */
  private record Compiled(
      String group, String name, Path classes, String declaredMain, List<String> mains) {}

  MavenProject(Path pom, Shell shell) {
    this.pom = pom;
    this.shell = shell;
  }

  /** The jar of the module that has the main class, then that module's runtime class path. */
  List<Path> build(@Nullable String mainClass) throws IOException {
    try (Scratch answers = Scratch.create()) {
      runMaven(answers.path());
      Compiled module = choose(modules(answers.path().resolve("model.xml")), mainClass);
      List<Path> jars = new ArrayList<>();
      String named = mainClass == null ? module.declaredMain() : mainClass;
      jars.add(
          ProgramJar.of(
              module.classes(),
              module.name(),
              () -> named.isEmpty() ? ProgramJar.onlyOf(module.mains(), pom) : named));
      jars.addAll(
          JarGlobs.expand("@" + answers.path().resolve(module.group() + "-" + module.name())));
      return jars;
    }
  }

  private void runMaven(Path answers) {
    Path folder = pom.resolveSibling("");
    Path wrapper = folder.resolve("mvnw");
    ProcessBuilder maven =
        new ProcessBuilder(
                Files.isExecutable(wrapper) ? wrapper.toString() : "mvn",
                "--batch-mode",
                "--quiet",
                "--file",
                pom.toString(),
                "compile",
                CLASS_PATH_GOAL,
                MODEL_GOAL,
                "-DincludeScope=runtime",
                "-Dmdep.outputFile=" + answers + "/${project.groupId}-${project.artifactId}",
                "-Doutput=" + answers.resolve("model.xml"))
            .directory(folder.toFile());
    shell.err().println("Building " + quote(pom) + " with Maven.");
    try {
      if (HelperProcess.run(maven, true, shell) != 0) {
        throw StreamsException.input(
            "Maven could not build " + quote(pom) + ". Its errors are above.");
      }
    } catch (IOException e) {
      throw StreamsException.input(
          "Cannot start Maven. Put mvn on PATH, or give the project's jar with --jar.", e);
    }
  }

  private static List<Compiled> modules(Path model) throws IOException {
    List<Compiled> modules = new ArrayList<>();
    try {
      XPath path = XPathFactory.newDefaultInstance().newXPath();
      Node all =
          DocumentBuilderFactory.newDefaultInstance().newDocumentBuilder().parse(model.toFile());
      NodeList projects =
          (NodeList) path.evaluate("/project | /projects/project", all, XPathConstants.NODESET);
      for (int i = 0; i < projects.getLength(); i++) {
        Node project = projects.item(i);
        Path classes = Path.of(path.evaluate("build/outputDirectory", project));
        if (Files.isDirectory(classes)) {
          modules.add(
              new Compiled(
                  path.evaluate("groupId", project),
                  path.evaluate("artifactId", project),
                  classes,
                  // A plug-in may be told a property that only it resolves.
                  path.evaluate(MAIN_CLASS, project).strip().replaceFirst("(?s).*\\$\\{.*", ""),
                  ProgramJar.mainClasses(classes)));
        }
      }
    } catch (ParserConfigurationException | SAXException | XPathExpressionException e) {
      throw new IOException("Maven's effective POM cannot be read", e);
    }
    return modules;
  }

  private Compiled choose(List<Compiled> modules, @Nullable String mainClass) {
    if (modules.size() == 1) {
      return modules.get(0);
    }
    List<Compiled> fitting =
        modules.stream()
            .filter(
                module ->
                    module.mains().stream()
                        .anyMatch(main -> mainClass == null || ProgramJar.isNamed(main, mainClass)))
            .toList();
    if (fitting.size() != 1) {
      throw ProgramJar.noChoice(
          modules.stream().flatMap(module -> module.mains().stream()).toList(), pom);
    }
    return fitting.get(0);
  }
}
