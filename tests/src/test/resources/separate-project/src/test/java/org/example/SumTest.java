package org.example;

import static org.junit.Assert.assertThrows;

import io.streamsbeam.sdk.StreamsPipelineOptions;
import org.apache.beam.sdk.testing.PAssert;
import org.apache.beam.sdk.testing.TestPipeline;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.Sum;
import org.apache.beam.sdk.values.PCollection;
import org.junit.Rule;
import org.junit.Test;

public class SumTest {
  @Rule public final TestPipeline pipeline = TestPipeline.create();

  @Test
  public void aTrueAssertionPasses() {
    pipeline.getOptions().as(StreamsPipelineOptions.class).setParallelWidths("2");
    PAssert.thatSingleton(sum()).isEqualTo(6);
    pipeline.run();
  }

  @Test
  public void aFalseAssertionFails() {
    PAssert.thatSingleton(sum()).isEqualTo(7);
    assertThrows(AssertionError.class, pipeline::run);
  }

  private PCollection<Integer> sum() {
    return pipeline.apply(Create.of(1, 2, 3)).apply(Sum.integersGlobally());
  }
}
