/**
 * Starts a planned job in this JVM, and controls it. Siblings use this package, and none below it.
 */
@NullMarked
package io.streamsbeam.engine.internal;

import org.jspecify.annotations.NullMarked;
