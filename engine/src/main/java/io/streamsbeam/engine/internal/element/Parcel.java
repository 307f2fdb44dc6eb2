package io.streamsbeam.engine.internal.element;

/** What the engine sends between a step's nodes in place of an element. No user should see one. */
public interface Parcel {}
