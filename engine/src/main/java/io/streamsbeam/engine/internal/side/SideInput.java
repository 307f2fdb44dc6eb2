package io.streamsbeam.engine.internal.side;

import org.apache.beam.sdk.transforms.windowing.WindowMappingFn;

/** A collection as one step sees it from the side. */
public record SideInput(SideInputStore store, WindowMappingFn<?> mapping) {}
