/** HTTP to Keystone and Swift: settings, tokens and retries. The only users of the HTTP client. */
@NullMarked
package io.streamsbeam.sdk.internal.swift.http;

import org.jspecify.annotations.NullMarked;
