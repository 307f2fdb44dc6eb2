package org.example;

/** The main class that the POM names, though only the other one uses Beam. */
public class Launcher {
  public static void main(String[] arguments) {
    Orders.shop = "launched";
    Orders.main(arguments);
  }
}
