/**
 * GroupByKey and Combine: a general path on Beam's trigger machines, and fast paths for windows
 * that fire once.
 */
@NullMarked
package io.streamsbeam.engine.internal.group;

import org.jspecify.annotations.NullMarked;
