/** {@code swift://} as a Beam file system: names, globs, and the objects behind them. */
@NullMarked
package io.streamsbeam.sdk.internal.swift;

import org.jspecify.annotations.NullMarked;
