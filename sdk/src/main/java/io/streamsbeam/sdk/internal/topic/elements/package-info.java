/** Elements as Java serialization, and the filter under which an untrusted one is read. */
@NullMarked
package io.streamsbeam.sdk.internal.topic.elements;

import org.jspecify.annotations.NullMarked;
