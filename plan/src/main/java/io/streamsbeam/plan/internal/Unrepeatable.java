package io.streamsbeam.plan.internal;

/**
 * A bounded source that may give other records when it is read again. A checkpoint waits for the
 * end of its split.
 */
public interface Unrepeatable {}
