/** The SPL application that hosts a bundle on IBM Streams. */
@NullMarked
package io.streamsbeam.context.bundle.internal;

import org.jspecify.annotations.NullMarked;
