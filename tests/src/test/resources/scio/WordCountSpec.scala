import com.spotify.scio.io.TextIO
import com.spotify.scio.testing.PipelineSpec
import io.streamsbeam.examples.ScioWordCount

class WordCountSpec extends PipelineSpec {
  private def expect(counts: String*): Unit =
    JobTest[ScioWordCount.type]
      .args("--input=in", "--output=out", "--runner=TestStreamsRunner")
      .input(TextIO("in"), Seq("a b a"))
      .output(TextIO("out"))(_ should containInAnyOrder(counts))
      .run()

  "A JobTest" should "pass on the right counts" in expect("a: 2", "b: 1")

  it should "fail on others" in assertThrows[AssertionError](expect("a: 3", "b: 1"))
}
