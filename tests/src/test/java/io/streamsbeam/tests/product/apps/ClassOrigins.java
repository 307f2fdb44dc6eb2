package io.streamsbeam.tests.product.apps;

import java.security.CodeSource;

/** Runs no pipeline. Prints where each class that its arguments name comes from. */
public final class ClassOrigins {
  private ClassOrigins() {}

  public static void main(String[] args) throws ClassNotFoundException {
    for (String name : args) {
      if (!name.startsWith("--")) {
        CodeSource source = Class.forName(name).getProtectionDomain().getCodeSource();
        System.out.println(name + " " + source.getLocation().getPath().replaceFirst(".*/", ""));
      }
    }
  }
}
