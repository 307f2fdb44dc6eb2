package io.streamsbeam.context.flink.internal.worker;

import org.apache.beam.runners.fnexecution.control.InstructionRequestHandler;

/**
 * A harness that has connected.
 *
 * @param name describes it to the user, at the start of a sentence
 */
record StartedHarness(String name, InstructionRequestHandler control, AutoCloseable stop) {}
