/** Finds the jars and files that a job takes along, and the installation that runs it. */
@NullMarked
package io.streamsbeam.translator.internal.staging;

import org.jspecify.annotations.NullMarked;
