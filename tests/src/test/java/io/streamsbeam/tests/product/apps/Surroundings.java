package io.streamsbeam.tests.product.apps;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.lang.instrument.Instrumentation;
import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.slf4j.LoggerFactory;

/** Its step prints what it finds around it, and logs one line. It is its own agent too. */
public final class Surroundings {
  private Surroundings() {}

  public static void agentmain(String arguments, Instrumentation instrumentation) {
    System.setProperty("agent", "started");
  }

  public static void main(String[] args) {
    Pipeline pipeline = Pipeline.create(PipelineOptionsFactory.fromArgs(args).create());
    pipeline.apply(Create.of("token")).apply(ParDo.of(new Look()));
    pipeline.run().waitUntilFinish();
  }

  static final class Look extends DoFn<String, Void> {
    @ProcessElement
    public void process(@Element String element) {
      Module base = Object.class.getModule();
      Module own = Look.class.getModule();
      System.out.println("jackson " + new ObjectMapper().version());
      System.out.println(
          "opens "
              + base.isOpen("java.time", own)
              + " exports "
              + base.isExported("sun.nio.ch", own));
      System.out.println("agent " + System.getProperty("agent"));
      LoggerFactory.getLogger("org.example.Look").info("saw a {}", element);
      LoggerFactory.getLogger("org.example.Look").info("saw it again");
    }
  }
}
