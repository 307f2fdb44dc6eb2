/** The runners that {@code --runner} names, and what they return. */
@NullMarked
package io.streamsbeam.translator;

import org.jspecify.annotations.NullMarked;
