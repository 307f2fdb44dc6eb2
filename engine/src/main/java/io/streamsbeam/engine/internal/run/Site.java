package io.streamsbeam.engine.internal.run;

/**
 * Where an operator runs.
 *
 * @param step the name of the step that its metrics and failures belong to
 * @param id names it, the same in every channel and every run, in a checkpoint
 */
public record Site(Channel channel, String step, String id) {}
