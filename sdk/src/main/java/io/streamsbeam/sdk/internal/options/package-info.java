/** Registers the runner's options with Beam, and reads those that a getter alone cannot tell. */
@NullMarked
package io.streamsbeam.sdk.internal.options;

import org.jspecify.annotations.NullMarked;
