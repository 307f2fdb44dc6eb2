/** What travels over MQTT: topic names, batches of elements, and the receipts that answer them. */
@NullMarked
package io.streamsbeam.sdk.internal.topic.wire;

import org.jspecify.annotations.NullMarked;
