/** Elements as the engine carries them: envelopes, keys, times and sizes. */
@NullMarked
package io.streamsbeam.engine.internal.element;

import org.jspecify.annotations.NullMarked;
