package io.streamsbeam.tests.product.apps;

import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.io.FileIO;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.transforms.Create;

/** Its job, and not its main, meets a file system that is missing. */
public final class LateScheme {
  private LateScheme() {}

  public static void main(String[] arguments) {
    System.out.println(LateScheme.class.getResource("/listed.txt") == null ? "absent" : "listed");
    Pipeline pipeline = Pipeline.create(PipelineOptionsFactory.fromArgs(arguments).create());
    pipeline.apply(Create.of("s3://bucket/key")).apply(FileIO.matchAll());
    pipeline.run();
  }
}
