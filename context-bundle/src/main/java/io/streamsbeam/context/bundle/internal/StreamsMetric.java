package io.streamsbeam.context.bundle.internal;

/** A metric as Streams keeps it: one number with a name and a description. */
public record StreamsMetric(String name, boolean counter, long value, String description) {}
