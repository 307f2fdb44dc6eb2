package io.streamsbeam.context.bundle.internal.spl;

/** A metric as Streams keeps it: one number with a name and a description. */
public record StreamsMetric(String name, boolean counter, long value, String description) {}
