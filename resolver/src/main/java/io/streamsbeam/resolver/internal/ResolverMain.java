package io.streamsbeam.resolver.internal;

import eu.maveniverse.maven.mima.context.Context;
import eu.maveniverse.maven.mima.context.ContextOverrides;
import eu.maveniverse.maven.mima.runtime.standalonestatic.StandaloneStaticRuntime;
import io.streamsbeam.sdk.StreamsException;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.logging.LogManager;
import java.util.stream.Collectors;
import org.eclipse.aether.DefaultRepositorySystemSession;
import org.eclipse.aether.RepositoryException;
import org.eclipse.aether.collection.CollectRequest;
import org.eclipse.aether.graph.DependencyFilter;
import org.eclipse.aether.resolution.ArtifactResult;
import org.eclipse.aether.resolution.DependencyRequest;
import org.eclipse.aether.util.filter.DependencyFilterUtils;
import org.eclipse.aether.util.repository.SimpleArtifactDescriptorPolicy;
import org.eclipse.aether.util.repository.SimpleResolutionErrorPolicy;

/**
 * Takes the list of shipped libraries, then short names and coordinates. Prints the jars, one a
 * line, or else a message, with status 2 for bad input and 3 for a repository's fault.
 */
public final class ResolverMain {
  private ResolverMain() {}

  public static void main(String[] arguments) throws IOException {
    LogManager.getLogManager().reset();
    try {
      ShippedLibraries shipped = new ShippedLibraries(Files.readAllLines(Path.of(arguments[0])));
      List<String> words = List.of(arguments).subList(1, arguments.length);
      String jars =
          resolve(words, shipped, System.getenv(), System.err).stream()
              .map(Path::toString)
              .collect(Collectors.joining("\n"));
      print(jars);
    } catch (StreamsException e) {
      print(String.valueOf(e.getMessage()));
      System.exit(e.kind() == StreamsException.Kind.INPUT ? 2 : 3);
    }
  }

  /** In UTF-8, whatever the locale. */
  private static void print(String text) {
    System.out.writeBytes((text + "\n").getBytes(StandardCharsets.UTF_8));
    System.out.flush();
  }

  static List<Path> resolve(
      List<String> words,
      ShippedLibraries shipped,
      Map<String, String> environment,
      PrintStream progress) {
    Requests requests = Requests.parse(words);
    Downloads downloads = new Downloads(progress);
    List<Path> jars =
        resolve(requests, shipped, MavenSetup.of(environment).transferListener(downloads).build());
    downloads.finish();
    return jars;
  }

  private static List<Path> resolve(
      Requests requests, ShippedLibraries shipped, ContextOverrides setup) {
    CollectRequest graph = new CollectRequest().setDependencies(requests.dependencies());
    DependencyFilter needed =
        DependencyFilterUtils.andFilter(
            DependencyFilterUtils.classpathFilter("runtime"),
            (node, parents) ->
                node.getArtifact() == null
                    || !shipped.serve(
                        node.getArtifact(),
                        (parents.size() < 2 ? node : parents.get(parents.size() - 2)).getArtifact(),
                        requests));
    try (Context maven = new StandaloneStaticRuntime().create(setup)) {
      DefaultRepositorySystemSession session =
          new DefaultRepositorySystemSession(maven.repositorySystemSession());
      // A POM that cannot be read must not cost a jar its dependencies in silence.
      session.setArtifactDescriptorPolicy(new SimpleArtifactDescriptorPolicy(true, false));
      // A failure is not remembered: the next try follows a change of the settings.
      session.setResolutionErrorPolicy(new SimpleResolutionErrorPolicy(false, false));
      // All that the short names need is in Maven Central.
      session.setIgnoreArtifactDescriptorRepositories(requests.coordinates().isEmpty());
      graph.setRepositories(maven.remoteRepositories());
      return maven
          .repositorySystem()
          .resolveDependencies(session, new DependencyRequest(graph, needed))
          .getArtifactResults()
          .stream()
          .map(ArtifactResult::getArtifact)
          .filter(artifact -> artifact.getExtension().equals("jar"))
          .map(artifact -> artifact.getFile().toPath().toAbsolutePath())
          .toList();
    } catch (RepositoryException | RuntimeException e) {
      throw ResolutionFailure.explain(e);
    }
  }
}
