/** A job's steps as a picture: composites from the steps' names, positions from ELK. */
@NullMarked
package io.streamsbeam.instance.internal.console.graph;

import org.jspecify.annotations.NullMarked;
