package io.streamsbeam.tests.release;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.filter.JavadocLikePackageFilter;
import japicmp.model.AccessModifier;
import japicmp.model.JApiAnnotation;
import japicmp.model.JApiChangeStatus;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiHasAccessModifier;
import japicmp.model.JApiMethod;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javassist.CtClass;
import javassist.NotFoundException;
import org.apache.beam.sdk.options.Default;
import org.apache.beam.sdk.options.PipelineOptions;

/** Compares the public API of two class paths, whichever jar holds a class. */
record ApiChanges(List<JApiClass> types) {
  static ApiChanges between(List<Path> before, List<Path> after) {
    JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
    options.setAccessModifier(AccessModifier.PROTECTED);
    options.setClassPathMode(JarArchiveComparatorOptions.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
    options.setOldClassPath(before.stream().map(Path::toString).toList());
    options.setNewClassPath(after.stream().map(Path::toString).toList());
    // IBM Streams supplies the superclass of the operator that runs a bundle.
    options
        .getIgnoreMissingClasses()
        .setIgnoreMissingClassRegularExpression(
            List.of(Pattern.compile("com\\.ibm\\.streams\\..*")));
    options.getFilters().getIncludes().add(new JavadocLikePackageFilter("io.streamsbeam", false));
    for (String hidden : List.of("*.internal", "io.streamsbeam.shaded")) {
      options.getFilters().getExcludes().add(new JavadocLikePackageFilter(hidden, false));
    }
    return new ApiChanges(new JarArchiveComparator(options).compare(ours(before), ours(after)));
  }

  /** The names of the earlier class path's types. */
  List<String> compared() {
    return earlier().map(JApiClass::getFullyQualifiedName).toList();
  }

  /** What would stop a user's source from compiling, or a jar from linking or doing the same. */
  List<String> breaks() {
    List<String> breaks = new ArrayList<>();
    for (JApiClass type : earlier().toList()) {
      String name = type.getFullyQualifiedName();
      note(breaks, name, type);
      note(breaks, name, type.getSuperclass());
      type.getInterfaces().forEach(each -> note(breaks, name, each));
      type.getConstructors().forEach(each -> note(breaks, name + ".new", each));
      type.getFields().forEach(field -> note(breaks, name + "." + field.getName(), field));
      for (JApiMethod method : type.getMethods()) {
        // Beam implements options, so a new one asks nothing of a user.
        boolean newOption = method.getChangeStatus() == JApiChangeStatus.NEW && isOptions(type);
        if (newOption || wasHidden(method)) {
          continue;
        }
        String member = name + "." + method.getName();
        note(breaks, member, method);
        note(breaks, member, method.getReturnType());
        method.getParameters().forEach(parameter -> note(breaks, member, parameter));
        if (method.getAnnotations().stream().anyMatch(ApiChanges::isChangedDefault)) {
          breaks.add(member + ": DEFAULT_CHANGED");
        }
      }
    }
    return breaks;
  }

  private Stream<JApiClass> earlier() {
    return types.stream().filter(type -> type.getOldClass().isPresent() && !wasHidden(type));
  }

  private static boolean wasHidden(JApiHasAccessModifier member) {
    AccessModifier access =
        member.getAccessModifier().getOldModifier().orElse(AccessModifier.PUBLIC);
    return access != AccessModifier.PUBLIC && access != AccessModifier.PROTECTED;
  }

  private static void note(List<String> breaks, String where, JApiCompatibility part) {
    if (part instanceof JApiHasAccessModifier member && wasHidden(member)) {
      return;
    }
    part.getCompatibilityChanges().stream()
        .filter(change -> !change.isBinaryCompatible() || !change.isSourceCompatible())
        .forEach(change -> breaks.add(where + ": " + change.getType()));
  }

  /** A factory of defaults is internal, and may move. */
  private static boolean isChangedDefault(JApiAnnotation annotation) {
    String name = annotation.getFullyQualifiedName();
    JApiChangeStatus status = annotation.getChangeStatus();
    return name.startsWith(Default.class.getName())
        && status != JApiChangeStatus.UNCHANGED
        && !(status == JApiChangeStatus.MODIFIED && name.endsWith("InstanceFactory"));
  }

  private static boolean isOptions(JApiClass type) {
    CtClass earlier = type.getOldClass().orElseThrow();
    try {
      return earlier.subtypeOf(earlier.getClassPool().get(PipelineOptions.class.getName()));
    } catch (NotFoundException e) {
      throw new IllegalStateException(e);
    }
  }

  private static List<JApiCmpArchive> ours(List<Path> classPath) {
    return classPath.stream()
        .filter(ApiChanges::holdsOurClasses)
        .map(jar -> new JApiCmpArchive(jar.toFile(), "1"))
        .toList();
  }

  private static boolean holdsOurClasses(Path path) {
    try (JarFile jar = new JarFile(path.toFile())) {
      return jar.stream().anyMatch(entry -> entry.getName().startsWith("io/streamsbeam/"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
