/**
 * What the command line asks an agent for, and how it prints that for a person. It reads replies as plain elements,
 * because loading the schema would double a command's time.
 */
@NullMarked
package io.vccvd.agent.view;

import org.jspecify.annotations.NullMarked;
