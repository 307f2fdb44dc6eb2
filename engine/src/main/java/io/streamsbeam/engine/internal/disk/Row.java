package io.streamsbeam.engine.internal.disk;

/** A key and its value, neither of which changes. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Row(byte[] key, byte[] value) {}
