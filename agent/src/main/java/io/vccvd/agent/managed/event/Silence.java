package io.vccvd.agent.managed.event;

/** How far the notifications about something are held back. Its state, its log lines and its history never are. */
public enum Silence {
    NONE,
    /** It flaps. A fault is told once, and its end only when the flapping is over. */
    DAMPED,
    /** A shelf covers it. No fault is told, but the end of one that was told before is. */
    SHELVED
}
