package maps

import (
	"bytes"
	"compress/flate"
	"encoding/binary"
	"hash/adler32"
	"hash/crc32"
	"image"
	"slices"
	"sync"
)

// encodePNG writes an opaque picture as a PNG (ISO/IEC 15948). image/png tries five filters on every row, which
// takes longer than planning a small building. A map is mostly like its row above, so that one filter will do.
func encodePNG(picture *image.RGBA) []byte {
	const parts, filterUp, truecolour = 2, 2, 2
	width, height := picture.Rect.Dx(), picture.Rect.Dy()
	var packed [parts]bytes.Buffer
	var sums [parts]uint32
	var packing sync.WaitGroup
	for part := range parts {
		packing.Go(func() {
			packer, _ := flate.NewWriter(&packed[part], flate.BestSpeed) // the level is valid, and a Buffer never fails
			sum, row, above := adler32.New(), make([]byte, 1+3*width), make([]byte, 4*width)
			for y := height * part / parts; y < height*(part+1)/parts; y++ {
				if y > 0 {
					above = picture.Pix[(y-1)*picture.Stride:]
				}
				clear(row)
				row[0] = filterUp
				subtractRow(row[1:], picture.Pix[y*picture.Stride:][:4*width], above)
				_, _ = sum.Write(row)
				_, _ = packer.Write(row)
			}
			if sums[part] = sum.Sum32(); part < parts-1 {
				_ = packer.Flush() // ends on a whole byte, so the next part can follow
			} else {
				_ = packer.Close()
			}
		})
	}
	packing.Wait()
	be := binary.BigEndian
	header := append(be.AppendUint32(be.AppendUint32(nil, uint32(width)), uint32(height)), 8, truecolour, 0, 0, 0)
	sum := joinAdler(sums[0], sums[1], (height-height/parts)*(1+3*width))
	data := be.AppendUint32(slices.Concat([]byte{0x78, 0x01}, packed[0].Bytes(), packed[1].Bytes()), sum)
	return slices.Concat([]byte("\x89PNG\r\n\x1a\n"), chunk("IHDR", header), chunk("IDAT", data), chunk("IEND", nil))
}

// subtractRow writes the differences of two RGBA rows into an RGB row of zeros.
func subtractRow(rgb, row, above []byte) {
	for x := 0; x < len(row)/4; x++ {
		if p, q := row[4*x:][:4], above[4*x:][:4]; [4]byte(p) != [4]byte(q) {
			rgb[3*x], rgb[3*x+1], rgb[3*x+2] = p[0]-q[0], p[1]-q[1], p[2]-q[2]
		}
	}
}

// joinAdler returns the Adler-32 (RFC 1950) of two stretches of bytes, given that of each.
func joinAdler(first, second uint32, secondBytes int) uint32 {
	const modulus = 65521
	carried := uint64(first&0xffff) + modulus - 1
	low := (uint64(second&0xffff) + carried) % modulus
	high := (uint64(first>>16) + uint64(second>>16) + carried*uint64(secondBytes)) % modulus
	return uint32(high<<16 | low)
}

func chunk(kind string, data []byte) []byte {
	out := slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(len(data))), []byte(kind), data)
	return binary.BigEndian.AppendUint32(out, crc32.ChecksumIEEE(out[4:]))
}
