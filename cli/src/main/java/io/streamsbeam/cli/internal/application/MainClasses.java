package io.streamsbeam.cli.internal.application;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.streamsbeam.staging.internal.NestedJars;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassVisitor;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import org.jspecify.annotations.Nullable;

/** Finds the classes of a jar that have a {@code main} method, without loading any. */
public final class MainClasses {
  private static final String MAIN_DESCRIPTOR = "([Ljava/lang/String;)V";
  private static final int LARGEST_CLASS_FILE = 16 << 20;
  private static final int MAJOR_VERSION_OFFSET = 7;

  private MainClasses() {}

  /** Their sorted names. A fat jar's libraries have many, so those that use Beam hide the rest. */
  public static List<String> in(JarFile jar) throws IOException {
    List<String> all = new ArrayList<>();
    List<String> usingBeam = new ArrayList<>();
    String folder = NestedJars.classesFolder(jar.getManifest());
    for (JarEntry entry : Collections.list(jar.entries())) {
      String path =
          entry.getName().startsWith(folder) ? entry.getName().substring(folder.length()) : "";
      if (!path.endsWith(".class") || path.matches("(META-INF|org/apache/beam/(sdk|runners))/.*")) {
        continue;
      }
      byte[] classFile;
      try (InputStream in = jar.getInputStream(entry)) {
        classFile = in.readNBytes(LARGEST_CLASS_FILE);
      }
      String text = new String(classFile, ISO_8859_1);
      if (text.contains(MAIN_DESCRIPTOR) && declaresMain(classFile)) {
        String name = path.substring(0, path.length() - ".class".length()).replace('/', '.');
        all.add(name);
        if (text.contains("org/apache/beam/sdk/")) {
          usingBeam.add(name);
        }
      }
    }
    return (usingBeam.isEmpty() ? all : usingBeam).stream().sorted().toList();
  }

  /** Changes the array. */
  public static boolean declaresMain(byte[] classFile) {
    // ASM refuses a version that it does not know, though methods are listed alike in all.
    classFile[MAJOR_VERSION_OFFSET] = Opcodes.V17;
    MainFinder finder = new MainFinder();
    try {
      new ClassReader(classFile).accept(finder, ClassReader.SKIP_CODE);
    } catch (IllegalArgumentException | IndexOutOfBoundsException notAClass) {
      return false;
    }
    return finder.found;
  }

  private static final class MainFinder extends ClassVisitor {
    private static final int PUBLIC_STATIC = Opcodes.ACC_PUBLIC | Opcodes.ACC_STATIC;

    private boolean found;

    MainFinder() {
      super(Opcodes.ASM9);
    }

    @Override
    public @Nullable MethodVisitor visitMethod(
        int access, String name, String descriptor, String signature, String[] exceptions) {
      found |=
          name.equals("main")
              && descriptor.equals(MAIN_DESCRIPTOR)
              && (access & PUBLIC_STATIC) == PUBLIC_STATIC;
      return null;
    }
  }
}
