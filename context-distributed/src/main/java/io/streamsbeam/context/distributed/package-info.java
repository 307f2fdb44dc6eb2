/**
 * The DISTRIBUTED context: a Streams instance, reached through its REST API and, where Streams is
 * installed, its tools.
 */
@NullMarked
package io.streamsbeam.context.distributed;

import org.jspecify.annotations.NullMarked;
