package io.streamsbeam.tests.product.apps;

/** Stands for a dependency that an application's jar does not hold. */
public final class Library {
  private Library() {}

  public static String greeting() {
    return "from the library";
  }
}
