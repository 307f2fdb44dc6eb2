package org.example;

import java.util.Scanner;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.TextIO;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.MapElements;
import org.apache.beam.sdk.values.TypeDescriptors;

public class Orders {
  static String shop = "not launched";

  public static void main(String[] arguments) {
    Pipeline pipeline = Pipeline.create(PipelineOptionsFactory.fromArgs(arguments).create());
    pipeline
        .apply(Create.of(shop))
        .apply(MapElements.into(TypeDescriptors.strings()).via(name -> name + " " + price()))
        .apply(TextIO.write().to("priced"));
    pipeline.run();
  }

  private static int price() {
    return new Scanner(Orders.class.getResourceAsStream("/price.txt")).nextInt();
  }
}
