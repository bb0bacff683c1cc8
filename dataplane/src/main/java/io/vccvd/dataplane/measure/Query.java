package io.vccvd.dataplane.measure;

/**
 * A query that waits for its response.
 *
 * @param sentAt on the engine's clock
 * @param counter the count that it carried
 */
record Query(long sequence, long sentAt, long counter) {}
