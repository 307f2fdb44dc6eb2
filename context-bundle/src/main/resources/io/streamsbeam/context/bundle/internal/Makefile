all:
	"$$STREAMS_INSTALL/bin/spl-make-toolkit" -i StreamsBeamJob
	"$$STREAMS_INSTALL/bin/sc" -M streamsbeam::Main --no-toolkit-indexing -t "StreamsBeamJob:$$STREAMS_INSTALL/toolkits" --output-directory output
