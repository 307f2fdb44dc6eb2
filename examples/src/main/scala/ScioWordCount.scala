package io.streamsbeam.examples

import com.spotify.scio.{ContextAndArgs, ScioMetrics}

/** Counts the words of --input into the folder --output, and saves its metrics as --metrics. */
object ScioWordCount {
  def main(commandLine: Array[String]): Unit = {
    val (context, args) = ContextAndArgs(commandLine)
    val lines = ScioMetrics.counter("lines")
    context
      .textFile(args("input"))
      .tap(_ => lines.inc())
      .flatMap(_.split("[^\\p{L}]+").filter(_.nonEmpty))
      .countByValue
      .map { case (word, count) => s"$word: $count" }
      .saveAsTextFile(args("output"))
    val result = context.run().waitUntilDone()
    args.optional("metrics").foreach(result.saveMetrics)
  }
}
