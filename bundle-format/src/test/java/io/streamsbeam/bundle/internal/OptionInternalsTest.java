package io.streamsbeam.bundle.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.apache.beam.sdk.options.PipelineOptions;
import org.apache.beam.sdk.options.PipelineOptionsFactory;
import org.apache.beam.sdk.options.ValueProvider;
import org.junit.jupiter.api.Test;

/** These fail if Beam changes the private members that are read or called. */
class OptionInternalsTest {
  /** Not registered, so only the options themselves know of it. */
  public interface Own extends PipelineOptions {
    ValueProvider<String> getLateValue();

    void setLateValue(ValueProvider<String> value);
  }

  @Test
  void findsTheOptionsOfEveryViewThatWasTaken() {
    PipelineOptions options = PipelineOptionsFactory.create();
    assertThat(OptionInternals.getters(options))
        .containsKey("jobName")
        .doesNotContainKey("lateValue");

    options.as(Own.class);

    assertThat(OptionInternals.getters(options)).containsKey("lateValue");
  }

  @Test
  void bindsAValueThatWasLeftUnset() {
    Own built = PipelineOptionsFactory.as(Own.class);
    ValueProvider<String> unset = built.getLateValue();
    Own running = PipelineOptionsFactory.fromArgs("--lateValue=now").as(Own.class);
    running.setOptionsId(built.getOptionsId());

    OptionInternals.provideValuesFrom(running);

    assertThat(unset.get()).isEqualTo("now");
  }
}
