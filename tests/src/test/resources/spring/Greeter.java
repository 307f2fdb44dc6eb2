package org.example;

import org.apache.beam.sdk.Pipeline;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.transforms.Create;
import org.apache.beam.sdk.transforms.DoFn;
import org.apache.beam.sdk.transforms.ParDo;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.CommandLineRunner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.stereotype.Component;

@SpringBootApplication
public class Greeter {
  public static void main(String[] args) {
    SpringApplication.run(Greeter.class, args);
  }

  @Component
  static class Job implements CommandLineRunner {
    @Value("${greeting}")
    String greeting;

    @Override
    public void run(String... args) {
      Pipeline pipeline = Pipeline.create(PipelineOptionsFactory.fromArgs(args).create());
      pipeline.apply(Create.of(greeting)).apply(ParDo.of(new Log()));
      pipeline.run().waitUntilFinish();
    }
  }

  static class Log extends DoFn<String, Void> {
    @ProcessElement
    public void process(@Element String word) {
      LoggerFactory.getLogger(Log.class).info("saw {}", word);
    }
  }
}
