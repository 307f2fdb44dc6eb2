/**
 * Declares the few members of the Streams operator API that our operator calls. They serve the
 * compiler and the tests only, and are never shipped: on a Streams host the real ones take their
 * place, so each name and signature here must be the real one.
 */
package com.ibm.streams.operator;
