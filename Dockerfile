FROM golang:1.26-bookworm AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION=dev
RUN go build -trimpath -ldflags "-s -w -X main.version=$VERSION" -o /portal ./cmd/portal \
	&& scripts/licences >/THIRD-PARTY-LICENCES.txt

FROM debian:bookworm-slim
RUN apt-get update \
	&& apt-get install -y --no-install-recommends ca-certificates libxml2-utils \
	&& rm -rf /var/lib/apt/lists/* \
	&& useradd --system --user-group meldeportal \
	&& install -d -o meldeportal -g meldeportal -m 700 /data
COPY --from=build /portal /usr/bin/portal
COPY --from=build /THIRD-PARTY-LICENCES.txt /usr/share/doc/meldeportal/
USER meldeportal
VOLUME /data
EXPOSE 8080
ENV PORTAL_DATA=/data PORTAL_LISTEN=0.0.0.0:8080
ENTRYPOINT ["portal"]
CMD ["serve"]
