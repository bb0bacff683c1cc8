package io.vccvd.dataplane.measure;

/**
 * The packets between two responses. "Outbound" is from the querier to the responder. An interval that seems to have lost
 * packets is reported only after the next response, which shows whether they were merely late.
 *
 * @param sequence the interval's number in its session, from 1
 */
public record LossSample(long sequence, long sentOutbound, long lostOutbound, long sentInbound, long lostInbound) {}
