/** What a bundle runs before its jars are on the class path. Released bundles name this package. */
@NullMarked
package io.streamsbeam.translator.internal.boot;

import org.jspecify.annotations.NullMarked;
