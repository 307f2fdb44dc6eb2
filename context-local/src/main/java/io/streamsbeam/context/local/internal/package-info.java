/** The entry point that a bundle's boot code calls by name. */
@NullMarked
package io.streamsbeam.context.local.internal;

import org.jspecify.annotations.NullMarked;
