# From the repository's root:
#   docker build -f deploy/Dockerfile -t routeseq .

FROM golang:1.26 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
# .git comes along, so that responses name the commit.
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -ldflags='-s -w' -o /out/routeseq ./cmd/routeseq && mkdir /out/data

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /out/routeseq /routeseq
COPY --from=build --chown=65532:65532 /out/data /data
USER 65532:65532
ENV ROUTESEQ_DATA_DIR=/data ROUTESEQ_HTTP_ADDR=:8080 ROUTESEQ_LOG_FORMAT=json
EXPOSE 4222 8080
ENTRYPOINT ["/routeseq"]
CMD ["serve"]
