/**
 * The one place that reads what users type or save: text in any common encoding, paths, JSON and
 * names from a fixed list. Each method takes {@code what}, the option or file as the user knows it,
 * and refuses bad input with a {@link io.streamsbeam.sdk.StreamsException} that names it.
 */
@NullMarked
package io.streamsbeam.sdk.internal.input;

import org.jspecify.annotations.NullMarked;
