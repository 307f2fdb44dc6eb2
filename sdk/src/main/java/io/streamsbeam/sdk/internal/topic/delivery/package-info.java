/**
 * Delivery from end to end. A broker confirms a message before any subscriber has it, and then
 * queues without limit (Moquette) or drops in silence (Mosquitto). So publishers number their
 * batches, subscribers answer with receipts, and publishers wait and send again accordingly.
 */
@NullMarked
package io.streamsbeam.sdk.internal.topic.delivery;

import org.jspecify.annotations.NullMarked;
